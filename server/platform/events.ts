// Defines events and their listeners.
import type { App, Container } from "./container.ts";
import type { Extension } from "./extensions.ts";
import { defineJob, type Job, jobHandlers } from "./outbox/job.ts";
import type { Json } from "./outbox/json.ts";

export interface AppEvent {
  readonly type: string;
  readonly userId?: string;
  readonly identityId?: string;
}

export interface EventClass<Data, Event = Readonly<Json<Data>> & AppEvent> {
  new (data: Data): Event;
  readonly type: string;
}

/**
 * The base of an event class: `class PaidEvent extends defineEvent<{ userId: string }>("paid") {}`.
 * Queued jobs carry `type`, so keep it stable. Its data is what JSON makes of it.
 */
export function defineEvent<Data extends object>(type: string): EventClass<Data> {
  return class {
    static readonly type = type;
    readonly type = type;

    constructor(data: Data) {
      Object.assign(this, JSON.parse(JSON.stringify(data ?? {})));
    }
  } as EventClass<Data>;
}

/**
 * Runs `listener` for each event, at least once. Queued jobs find it by `name`, which is the
 * function's own unless given: pass the old one when you rename a listener.
 */
export function on<Data, Event>(
  Class: EventClass<Data, Event>,
  listener: (event: Event, container: Container) => unknown,
  name: string = listener.name,
): Extension {
  if (!name) throw new Error(`A listener for ${Class.type} needs a name: use a named function.`);
  const job = defineJob<Data>(`${Class.type}:${name}`, async (data, container) => {
    await listener(new Class(data as Data), container);
  });
  return jobHandlers.add({ ...job, eventType: Class.type });
}

export function listenersOf(app: App, event: AppEvent): Job[] {
  // The event's data may have a `type` of its own. One that a script stored has no class.
  const { type = event.type } = event.constructor as Partial<AppEvent>;
  return jobHandlers.valuesIn(app.extensions).filter((job) => job.eventType === type);
}
