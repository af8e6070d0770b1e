ALTER TABLE `refresh_tokens` ADD `chain_hash` text;--> statement-breakpoint
ALTER TABLE `refresh_tokens` ADD `recent_uses` text;--> statement-breakpoint
CREATE INDEX `refresh_tokens_chain` ON `refresh_tokens` (`chain_hash`) WHERE "refresh_tokens"."chain_hash" is not null;