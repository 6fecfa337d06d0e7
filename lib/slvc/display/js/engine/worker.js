// The worker's side of an ensemble: makes the trials asked for, and reports as it goes.

import { eventsOf } from "./events.js";
import { finish, startTrial } from "./trial.js";

const REPORT_MS = 40;

self.onmessage = ({ data: { plan, seed, from, to } }) => {
  const events = plan.lanes.map((lane) => eventsOf(lane.model));
  let trials = [];
  let reported = performance.now();
  for (let index = from; index < to; index++) {
    trials.push(startTrial(plan, seed, index, events).map((run) => finish(run, plan)));
    if (index === to - 1 || performance.now() - reported > REPORT_MS) {
      self.postMessage(trials);
      trials = [];
      reported = performance.now();
    }
  }
};
