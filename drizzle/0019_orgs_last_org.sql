CREATE TABLE `last_orgs` (
	`user_id` text PRIMARY KEY NOT NULL,
	`org_id` text NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
