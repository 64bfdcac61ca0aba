/** What is yet to happen, in the order of time. Few events wait at once, so a linked list beats a heap. */

/** A power of two. */
const COUNTS = 256;

/** Sets the bits `mask` of the net `target`. */
class QueuedEvent {
  timePs = Number.NaN;
  target = 0;
  mask = 0;
  value = 0;
  unknown = 0;
  /** How many events round a feedback loop led up to it. */
  depth = 0;
  next: QueuedEvent = this;
}

/** The arguments of `EventQueue.add`. */
type EventFields = Parameters<EventQueue["add"]>;

export class EventQueue {
  /** The present. Events are added by their distance from it. */
  nowPs = 0;
  /** No event: the list is a ring through this one, whose time is NaN and so never comes. */
  private readonly end = new QueuedEvent();
  /** Events that are over, to be used again. This list ends at `end` too. */
  private spare = this.end;
  /** How many events wait, by the low bits of their target. It spares `cancel` a search. */
  private readonly counts = new Int32Array(COUNTS);

  /** The time of the first event, which there must be. */
  get nextPs(): number {
    return this.end.next.timePs;
  }

  hasEventBy(timePs: number): boolean {
    return this.end.next.timePs <= timePs;
  }

  /** Events at one time keep the order in which they were added. */
  add(delayPs: number, target: number, mask: number, value: number, unknown: number, depth: number): void {
    const { end } = this;
    const event = this.spare === end ? new QueuedEvent() : this.spare;
    if (event === this.spare) this.spare = event.next;
    const timePs = this.nowPs + delayPs;
    let before = end;
    while (before.next.timePs <= timePs) before = before.next;
    event.timePs = timePs;
    event.target = target;
    event.mask = mask;
    event.value = value;
    event.unknown = unknown;
    event.depth = depth;
    event.next = before.next;
    before.next = event;
    this.counts[target & (COUNTS - 1)]++;
  }

  /** Takes the bits `mask` out of the events for `target` that are at least `delayPs` away. */
  cancel(target: number, mask: number, delayPs: number): void {
    if (this.counts[target & (COUNTS - 1)] !== 0) this.search(target, mask, delayPs);
  }

  /** Removes the first event, which there must be. Its fields hold until the next `add`. */
  take(): QueuedEvent {
    return this.removeAfter(this.end);
  }

  /** What waits, in order. */
  waiting(): EventFields[] {
    const events: EventFields[] = [];
    for (let event = this.end.next; event !== this.end; event = event.next) {
      events.push([event.timePs - this.nowPs, event.target, event.mask, event.value, event.unknown, event.depth]);
    }
    return events;
  }

  /** Starts again at `nowPs`, with only `events` waiting. */
  reset(nowPs: number, events: readonly EventFields[] = []): void {
    while (this.end.next !== this.end) this.take();
    this.nowPs = nowPs;
    for (const event of events) this.add(...event);
  }

  private search(target: number, mask: number, delayPs: number): void {
    const { end } = this;
    let before = end;
    for (let event = end.next; event !== end; event = before.next) {
      if (event.target === target && event.timePs >= this.nowPs + delayPs) event.mask &= ~mask;
      if (event.mask === 0) this.removeAfter(before);
      else before = event;
    }
  }

  private removeAfter(before: QueuedEvent): QueuedEvent {
    const event = before.next;
    before.next = event.next;
    event.next = this.spare;
    this.spare = event;
    this.counts[event.target & (COUNTS - 1)]--;
    return event;
  }
}
