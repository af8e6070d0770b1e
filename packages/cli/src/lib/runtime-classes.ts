/** The classes of the Workers runtime that a module may extend as it loads. */
export const RUNTIME_CLASSES = [
  "DurableObject",
  "WorkerEntrypoint",
  "WorkflowEntrypoint",
  "RpcTarget",
  "EmailMessage",
];
