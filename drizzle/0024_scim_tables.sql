CREATE TABLE `scim_calls` (
	`org_id` text NOT NULL,
	`has_failed` integer NOT NULL,
	`number` integer NOT NULL,
	`request` text NOT NULL,
	`status` integer NOT NULL,
	`detail` text,
	`created_at` integer NOT NULL,
	PRIMARY KEY(`org_id`, `has_failed`, `number`),
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `scim_group_members` (
	`group_id` text NOT NULL,
	`member_id` text NOT NULL,
	PRIMARY KEY(`group_id`, `member_id`),
	FOREIGN KEY (`group_id`) REFERENCES `scim_groups`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`member_id`) REFERENCES `scim_users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `scim_group_members_member` ON `scim_group_members` (`member_id`);--> statement-breakpoint
CREATE TABLE `scim_groups` (
	`id` text PRIMARY KEY NOT NULL,
	`org_id` text NOT NULL,
	`position` integer NOT NULL,
	`name_key` text NOT NULL,
	`external_id` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`display_name` text NOT NULL,
	`role` text,
	`sync_id` text,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `scim_groups_position` ON `scim_groups` (`org_id`,`position`);--> statement-breakpoint
CREATE UNIQUE INDEX `scim_groups_name` ON `scim_groups` (`org_id`,`name_key`);--> statement-breakpoint
CREATE INDEX `scim_groups_external_id` ON `scim_groups` (`org_id`,`external_id`);--> statement-breakpoint
CREATE TABLE `scim_tokens` (
	`id` text PRIMARY KEY NOT NULL,
	`org_id` text NOT NULL,
	`token_hash` text NOT NULL,
	`prefix` text NOT NULL,
	`maker_id` text,
	`created_at` integer NOT NULL,
	`last_used_at` integer,
	`state` text NOT NULL,
	`security_stamp` text NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`maker_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE UNIQUE INDEX `scim_tokens_token_hash_unique` ON `scim_tokens` (`token_hash`);--> statement-breakpoint
CREATE INDEX `scim_tokens_org` ON `scim_tokens` (`org_id`);--> statement-breakpoint
CREATE INDEX `scim_tokens_maker` ON `scim_tokens` (`maker_id`);--> statement-breakpoint
CREATE INDEX `scim_tokens_ended` ON `scim_tokens` (`state`) WHERE "scim_tokens"."state" = 'ended';--> statement-breakpoint
CREATE TABLE `scim_users` (
	`id` text PRIMARY KEY NOT NULL,
	`org_id` text NOT NULL,
	`position` integer NOT NULL,
	`name_key` text NOT NULL,
	`external_id` text,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`attributes` text NOT NULL,
	`email` text,
	`is_active` integer NOT NULL,
	`user_id` text,
	`logged_in_at` integer,
	`version` integer NOT NULL,
	FOREIGN KEY (`org_id`) REFERENCES `organizations`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE UNIQUE INDEX `scim_users_position` ON `scim_users` (`org_id`,`position`);--> statement-breakpoint
CREATE UNIQUE INDEX `scim_users_name` ON `scim_users` (`org_id`,`name_key`);--> statement-breakpoint
CREATE INDEX `scim_users_external_id` ON `scim_users` (`org_id`,`external_id`);--> statement-breakpoint
CREATE INDEX `scim_users_email` ON `scim_users` (`org_id`,`email`);--> statement-breakpoint
CREATE INDEX `scim_users_user` ON `scim_users` (`user_id`,`org_id`);