import { organization } from "better-auth/plugins/organization";
import { servePeer } from "./serve-peer.js";

// Joins are off by default, and save it round trips.
export default servePeer({ advanced: { database: { joins: true } }, plugins: [organization()] });
