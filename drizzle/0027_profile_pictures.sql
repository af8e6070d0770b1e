CREATE TABLE `profile_pictures` (
	`user_id` text PRIMARY KEY NOT NULL,
	`url` text NOT NULL,
	`base64` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `profile_pictures_url_unique` ON `profile_pictures` (`url`);