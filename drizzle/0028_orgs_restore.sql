ALTER TABLE `org_activity` ADD `actor_email` text;--> statement-breakpoint
ALTER TABLE `org_activity` ADD `target_user_email` text;--> statement-breakpoint
ALTER TABLE `organizations` ADD `erase_at` integer;--> statement-breakpoint
CREATE INDEX `organizations_erase_at` ON `organizations` (`erase_at`);--> statement-breakpoint
-- These are partly erased. The cleanup cron finishes them, even if their job has given up.
UPDATE `organizations` SET `erase_at` = 0 WHERE `deleted_at` IS NOT NULL;--> statement-breakpoint
-- An entry gets the email that its user had at the time. If that is not on record, a member gets
-- today's email, and someone who has left gets none.
WITH `moves` AS MATERIALIZED (SELECT `user_id`, `created_at` AS `at` FROM `audit_log` WHERE `action` = 'email.changed')
UPDATE `org_activity` SET `actor_email` = (
	SELECT coalesce(
		(SELECT `earlier`.`email` FROM `earlier_emails` AS `earlier`
			WHERE `earlier`.`user_id` = `user`.`id` AND `earlier`.`left_at` >= `org_activity`.`created_at`
			AND NOT EXISTS (SELECT 1 FROM `moves` WHERE `moves`.`user_id` = `user`.`id`
				AND `moves`.`at` >= `org_activity`.`created_at` AND `moves`.`at` < `earlier`.`left_at`)
			ORDER BY `earlier`.`left_at` LIMIT 1),
		iif(EXISTS (SELECT 1 FROM `memberships` WHERE `org_id` = `org_activity`.`org_id` AND `user_id` = `user`.`id`)
			OR NOT EXISTS (SELECT 1 FROM `moves` WHERE `moves`.`user_id` = `user`.`id` AND `moves`.`at` >= `org_activity`.`created_at`),
			`user`.`email`, NULL))
	FROM `identities` AS `user` WHERE `user`.`id` = `org_activity`.`actor_id` AND `user`.`email` NOT LIKE '%@erased.invalid'
) WHERE `actor_id` IS NOT NULL;--> statement-breakpoint
WITH `moves` AS MATERIALIZED (SELECT `user_id`, `created_at` AS `at` FROM `audit_log` WHERE `action` = 'email.changed')
UPDATE `org_activity` SET `target_user_email` = (
	SELECT coalesce(
		(SELECT `earlier`.`email` FROM `earlier_emails` AS `earlier`
			WHERE `earlier`.`user_id` = `user`.`id` AND `earlier`.`left_at` >= `org_activity`.`created_at`
			AND NOT EXISTS (SELECT 1 FROM `moves` WHERE `moves`.`user_id` = `user`.`id`
				AND `moves`.`at` >= `org_activity`.`created_at` AND `moves`.`at` < `earlier`.`left_at`)
			ORDER BY `earlier`.`left_at` LIMIT 1),
		iif(EXISTS (SELECT 1 FROM `memberships` WHERE `org_id` = `org_activity`.`org_id` AND `user_id` = `user`.`id`)
			OR NOT EXISTS (SELECT 1 FROM `moves` WHERE `moves`.`user_id` = `user`.`id` AND `moves`.`at` >= `org_activity`.`created_at`),
			`user`.`email`, NULL))
	FROM `identities` AS `user` WHERE `user`.`id` = `org_activity`.`target_id` AND `user`.`email` NOT LIKE '%@erased.invalid'
) WHERE `target_id` IS NOT NULL;
