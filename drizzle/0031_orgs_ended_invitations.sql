CREATE TABLE `ended_invitations` (
	`token_hash` text PRIMARY KEY NOT NULL,
	`org_id` text NOT NULL,
	`reason` text NOT NULL,
	`expires_at` integer NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `ended_invitations_org` ON `ended_invitations` (`org_id`);--> statement-breakpoint
CREATE INDEX `ended_invitations_expires_at` ON `ended_invitations` (`expires_at`);