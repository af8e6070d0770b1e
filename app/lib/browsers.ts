/** The oldest browsers that the app supports. The build and a test hold the client's code to them. */
export const OLDEST_BROWSERS = { safari: 16, chrome: 111, firefox: 115 };
