CREATE TABLE `mcp_clients` (
	`position` integer PRIMARY KEY NOT NULL,
	`id` text NOT NULL,
	`name` text NOT NULL,
	`redirect_uris` text NOT NULL,
	`secret_hash` text,
	`stale_at` integer,
	`expires_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `mcp_clients_id_unique` ON `mcp_clients` (`id`);--> statement-breakpoint
CREATE INDEX `mcp_clients_expires_at` ON `mcp_clients` (`expires_at`);--> statement-breakpoint
CREATE INDEX `mcp_clients_unused` ON `mcp_clients` (`position`) WHERE "mcp_clients"."expires_at" is not null;--> statement-breakpoint
CREATE TABLE `mcp_grants` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`security_stamp` text NOT NULL,
	`client_id` text NOT NULL,
	`name` text NOT NULL,
	`scopes` text NOT NULL,
	`has_shown_second_factor` integer NOT NULL,
	`redirect_uri` text NOT NULL,
	`code_hash` text NOT NULL,
	`code_challenge` text NOT NULL,
	`family_hash` text,
	`created_at` integer NOT NULL,
	`last_used_at` integer,
	`expires_at` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `mcp_grants_code_hash_unique` ON `mcp_grants` (`code_hash`);--> statement-breakpoint
CREATE UNIQUE INDEX `mcp_grants_family_hash_unique` ON `mcp_grants` (`family_hash`);--> statement-breakpoint
CREATE INDEX `mcp_grants_user` ON `mcp_grants` (`user_id`);--> statement-breakpoint
CREATE INDEX `mcp_grants_expires_at` ON `mcp_grants` (`expires_at`);--> statement-breakpoint
CREATE TABLE `mcp_requests` (
	`id` text PRIMARY KEY NOT NULL,
	`query` text NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `mcp_requests_expires_at` ON `mcp_requests` (`expires_at`);--> statement-breakpoint
CREATE TABLE `mcp_tokens` (
	`access_hash` text PRIMARY KEY NOT NULL,
	`grant_id` text NOT NULL,
	`refresh_hash` text NOT NULL,
	`issued_at` integer NOT NULL,
	`used_at` integer,
	FOREIGN KEY (`grant_id`) REFERENCES `mcp_grants`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `mcp_tokens_grant` ON `mcp_tokens` (`grant_id`,`refresh_hash`);