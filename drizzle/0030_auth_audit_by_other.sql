-- Version 0.2 marked another person's act only by `actor_id`, which erasing that person clears.
UPDATE `audit_log` SET `is_by_other` = 1 WHERE `actor_id` IS NOT NULL AND `is_by_other` IS NULL;
