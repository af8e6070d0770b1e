CREATE TABLE `sso_attempts` (
	`state_hash` text PRIMARY KEY NOT NULL,
	`connection_id` text NOT NULL,
	`browser_hash` text NOT NULL,
	`intent` text NOT NULL,
	`answer` text,
	`ticket_hash` text,
	`person` text,
	`link_hash` text,
	`started_at` integer NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `sso_attempts_browser` ON `sso_attempts` (`browser_hash`);--> statement-breakpoint
CREATE INDEX `sso_attempts_expires_at` ON `sso_attempts` (`expires_at`);--> statement-breakpoint
CREATE TABLE `sso_connections` (
	`org_id` text PRIMARY KEY NOT NULL,
	`id` text NOT NULL,
	`issuer` text NOT NULL,
	`saml` text,
	`client_id` text,
	`sealed_secret` text,
	`key_id` text,
	`saved_by` text,
	`is_live` integer NOT NULL,
	`is_required` integer NOT NULL,
	`join_role` text NOT NULL,
	`warn_at` integer,
	`saved_at` integer NOT NULL,
	`is_suspended` integer NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`saved_by`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sso_connections_id_unique` ON `sso_connections` (`id`);--> statement-breakpoint
CREATE INDEX `sso_connections_key` ON `sso_connections` (`key_id`);--> statement-breakpoint
CREATE INDEX `sso_connections_saved_by` ON `sso_connections` (`saved_by`);--> statement-breakpoint
CREATE INDEX `sso_connections_warn_at` ON `sso_connections` (`warn_at`);--> statement-breakpoint
CREATE TABLE `sso_credentials` (
	`id` text PRIMARY KEY NOT NULL,
	`session_id` text,
	`link_id` text NOT NULL,
	`began_at_provider` integer NOT NULL,
	`valid_until` integer NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`link_id`) REFERENCES `sso_links`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `sso_credentials_session` ON `sso_credentials` (`session_id`);--> statement-breakpoint
CREATE INDEX `sso_credentials_link` ON `sso_credentials` (`link_id`);--> statement-breakpoint
CREATE TABLE `sso_domains` (
	`org_id` text NOT NULL,
	`domain` text NOT NULL,
	`token` text NOT NULL,
	`is_verified` integer NOT NULL,
	`first_verified_at` integer,
	`missing_since` integer,
	`check_at` integer,
	PRIMARY KEY(`org_id`, `domain`),
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `sso_domains_domain` ON `sso_domains` (`domain`,`first_verified_at`);--> statement-breakpoint
CREATE INDEX `sso_domains_check_at` ON `sso_domains` (`check_at`);--> statement-breakpoint
CREATE TABLE `sso_employees` (
	`org_id` text NOT NULL,
	`user_id` text NOT NULL,
	`email` text,
	PRIMARY KEY(`org_id`, `user_id`),
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `sso_employees_user` ON `sso_employees` (`user_id`);--> statement-breakpoint
CREATE INDEX `sso_employees_email` ON `sso_employees` (`org_id`,`email`);--> statement-breakpoint
CREATE TABLE `sso_links` (
	`id` text PRIMARY KEY NOT NULL,
	`connection_id` text NOT NULL,
	`subject` text NOT NULL,
	`org_id` text NOT NULL,
	`user_id` text NOT NULL,
	`created_at` integer NOT NULL,
	`valid_until` integer NOT NULL,
	`security_stamp` text NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sso_links_subject` ON `sso_links` (`connection_id`,`subject`);--> statement-breakpoint
CREATE UNIQUE INDEX `sso_links_user` ON `sso_links` (`user_id`,`connection_id`);--> statement-breakpoint
CREATE INDEX `sso_links_org` ON `sso_links` (`org_id`);--> statement-breakpoint
CREATE TABLE `sso_removals` (
	`org_id` text NOT NULL,
	`email_hash` text NOT NULL,
	`user_id` text,
	`is_by_directory` integer NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE INDEX `sso_removals_email` ON `sso_removals` (`org_id`,`email_hash`);--> statement-breakpoint
CREATE INDEX `sso_removals_user` ON `sso_removals` (`user_id`);