import { servePeer } from "./serve-peer.js";

export default servePeer({});
