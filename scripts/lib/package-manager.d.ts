export function canRefreshNpmLock(): boolean;
