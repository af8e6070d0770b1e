ALTER TABLE `mcp_grants` ADD `org_id` text;--> statement-breakpoint
ALTER TABLE `mcp_grants` ADD `member_since` integer;