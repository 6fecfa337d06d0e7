// A simulator's state, and what each control does to it. Nothing here touches the page.

import { Ensemble } from "./ensemble.js";
import { buildScene, evaluate, Problem } from "./scene.js";
import { Tally } from "./tally.js";
import { Watch } from "./watch.js";

export const SEEDS = 1_000_000_000;
const OPENING = { trials: 1000, each: 8, everyMs: 120 }; // how an autoplay fills its tallies
const CROWD = 300; // runs that a spreading histogram starts with

const freshSeed = () => crypto.getRandomValues(new Uint32Array(1))[0] % SEEDS;
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export class Session {
  /** `show(settled)` is called after every change, with false for the frames of a motion. */
  constructor(spec, show) {
    Object.assign(this, { spec, show, seed: freshSeed(), speed: 1, visible: false });
    this.values = spec.sliders.map((slider) => slider.start);
    this.typed = {}; // what a form has put in place of the declaration
    this.placed = null; // a start chosen by a click
    this.playing = false;
    this.counting = false; // whether the ensemble may work
    this.opening = 0;
    this.frame = null;
    this.problem = null;
    this.scene = buildScene(spec, evaluate(spec.setting, this.values), null);
    this.restart(this.seed);
  }

  get busy() {
    return this.playing || this.counting;
  }

  play() {
    if (this.watch.over) this.nextRun();
    if (this.scene.views.includes("spread") && this.ensemble.wanted === 1)
      this.ensemble.order(CROWD);
    this.playing = !this.watch.over;
    this.counting = true;
    this.settle();
  }

  autoplay() {
    this.opening = OPENING.trials;
    this.play();
  }

  pause() {
    this.playing = false;
    this.counting = false;
    this.settle();
  }

  step() {
    if (this.watch.over) this.nextRun();
    if (!this.watch.over) this.move(() => this.watch.step());
    this.pause();
  }

  runMany(trials) {
    this.ensemble.order(trials);
    this.counting = true;
    this.settle();
  }

  reset(seed = freshSeed()) {
    this.opening = 0;
    this.restart(seed);
    this.pause();
  }

  kick(change) {
    if (this.watch.over) this.nextRun();
    const kicked = (n, a) => Math.round(Array.isArray(change) ? n + change[a] : n * change);
    this.watch.steer(this.scene, (counts) => counts.map((n, a) => Math.max(kicked(n, a), 0)));
    this.settle();
  }

  slide(index, value) {
    this.values[index] = value;
    this.rebuild(true);
  }

  place(counts) {
    this.placed = counts;
    this.rebuild(false);
  }

  /** Take a form's setting from `read`, which may throw a Problem. */
  type(read) {
    this.attempt(() => {
      this.typed = read();
      this.rebuild(false);
    });
  }

  setVisible(visible) {
    this.visible = visible;
    this.settle();
  }

  /** A run under way carries on with new rates, provided that its start and size still hold. */
  rebuild(maySteer) {
    this.attempt(() => {
      const { scene: old, watch, spec } = this;
      const setting = { ...evaluate(spec.setting, this.values), ...this.typed };
      if (!same(setting.start, old.start)) this.placed = null;
      this.scene = buildScene(spec, setting, this.placed);
      this.problem = null;
      const frame = ({ lanes, until }) => [until, lanes.map((lane) => lane.start)];
      const underWay = watch.time > 0 && !watch.over && !old.plan.sampled;
      if (maySteer && underWay && same(frame(old), frame(this.scene))) {
        watch.steer(this.scene);
        this.clearTallies(freshSeed());
      } else this.restart(watch.time > 0 || this.ensemble.wanted > 1 ? freshSeed() : this.seed);
      if (this.opening) this.opening = OPENING.trials;
      if (this.playing) this.play();
      else this.settle();
    });
  }

  attempt(change) {
    try {
      change();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.problem = error.message;
      this.pause();
    }
  }

  restart(seed) {
    this.nextRun(seed);
    this.clearTallies(seed);
  }

  nextRun(seed = freshSeed()) {
    this.seed = seed;
    this.watch = new Watch(this.scene, seed);
  }

  clearTallies(seed) {
    this.ensemble?.stop();
    this.failure = null;
    this.tallies = this.scene.lanes.map(() => new Tally(this.scene));
    const onTrials = (trials) => {
      for (const trial of trials) this.count(trial);
      if (this.ensemble.waiting || this.opening) this.show(false);
      else this.settle();
    };
    const onFailure = (reason) => {
      this.failure = reason;
      this.opening = 0;
      this.settle();
    };
    this.ensemble = new Ensemble(this.scene.plan, seed, onTrials, onFailure);
  }

  count(results) {
    for (const [lane, result] of results.entries()) this.tallies[lane].add(result);
  }

  /** A steered run belongs to no one model, so it stays out of the tallies. */
  move(advance) {
    advance();
    if (this.watch.over && !this.watch.steered) this.count(this.watch.results());
  }

  /** Start or stop the frames and the worker, so that neither runs without need. */
  settle() {
    this.counting &&= this.ensemble.waiting > 0;
    if (this.visible && this.counting) this.ensemble.work();
    else this.ensemble.stop();
    cancelAnimationFrame(this.frame);
    if (this.visible && this.playing) this.frame = requestAnimationFrame((now) => this.tick(now));
    this.show(true);
  }

  tick(now, before = now - 16) {
    const seconds = Math.min(now - before, 100) / 1000;
    if (!this.watch.over)
      this.move(() => this.watch.advance(seconds * this.scene.speed * this.speed));
    if (this.opening) this.fillOpening(now, before);
    else if (this.watch.over) {
      this.playing = false;
      this.settle();
      return;
    }
    this.frame = requestAnimationFrame((next) => this.tick(next, now));
    this.show(false);
  }

  fillOpening(now, before) {
    const beat = (ms) => Math.floor(now / ms) > Math.floor(before / ms);
    if (this.watch.over && beat(2000)) this.nextRun();
    if (this.ensemble.waiting || !beat(OPENING.everyMs)) return;
    this.opening -= OPENING.each;
    this.ensemble.order(OPENING.each);
    this.counting = true;
    this.ensemble.work();
  }
}
