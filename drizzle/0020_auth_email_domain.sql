CREATE INDEX `identities_domain` ON `identities` (substr(`email`, instr(`email`, '@')), `email`);
