CREATE TABLE `sso_unproven_accounts` (
	`user_id` text PRIMARY KEY NOT NULL,
	`limited_to_org_id` text NOT NULL,
	`since` integer NOT NULL,
	`had_password` integer NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `identities`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
UPDATE `sessions` SET `limited_to_org_id` = (
	SELECT `org_id` FROM `sso_credentials` JOIN `sso_links` ON `sso_links`.`id` = `link_id` WHERE `sso_credentials`.`id` = `sessions`.`id`
) WHERE `second_factor_at` IS NULL AND `id` IN (SELECT `session_id` FROM `sso_credentials` WHERE `began_at_provider`);
