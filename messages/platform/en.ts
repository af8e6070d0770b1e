import { defineWords } from "../words.ts";

export const m = defineWords("platform", {
  doesNotExist: "That {what} does not exist.",
  tooManyAttempts: "Too many attempts. Try again in {wait}.",
  invalidJson: "The input is not valid JSON.",
  unavailable: "The service is briefly unavailable. Try again in a moment.",
  internalError: "Something went wrong on our side.",
  hourlyLimitReached: "The limit is {limit} {things} an hour. Try again later.",
  limitReached: "The limit is {limit} {things}.",
  thisProcedureStreams: "This procedure streams. Call it with httpBatchStreamLink.",
  sendJson: "Send the input as JSON, with Content-Type: application/json.",
  batchTooLarge: "A batch can have at most {max} calls.",
  bodyTooLarge: "The request body is over {maxBytes} bytes.",
  crossSiteRefused: "Requests from other sites are not allowed.",
  notValid: "This is not valid.",
  valueTaken: "That is already taken.",
  combinationTaken: "That combination is already taken.",
  alreadyExists: "That already exists.",
  chooseFileAgain: "Thank you. Now choose the file again.",
  fileTooLarge: "That file is too large. The limit is {size}.",
  noSuchForm: "This page has no such form.",
  notAForm: "That request was not a form.",
  programOnSystem: "{program} on {system}",
  textTooLong: "This text is too long.",
  tooManyFiles: "Send at most {max} files.",
  anAdministrator: "An administrator, as you",
  unknownDevice: "Unknown device",
  withReference: "{message} Reference: {requestId}",
  useHttps: "Use https:// for this URL.",
  keyNeedsEndpoint:
    "This route takes no API key. A route that does is listed in publicRoutes, and calls endpoint().",
  closedDuringStep:
    "{page} is the page of a required step, and it calls {procedure}, which is closed until the step is done. Add .meta(OPEN_DURING_STEPS) to that procedure.",
  endpointHasNoScope:
    "This route takes no API key, because it names no scope and calls no procedure that has one.",
  needsWebSocket: "This URL accepts only WebSocket connections.",
  orCopyThisLink: "Or copy this link into your browser:",
});
