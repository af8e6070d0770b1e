CREATE TABLE `unsettled_emails` (
	`user_id` text NOT NULL,
	`email` text NOT NULL,
	PRIMARY KEY(`user_id`, `email`),
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
