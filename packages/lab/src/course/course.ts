import type { CheckedLesson, Lesson } from "./lesson.js";
import { miscDevice } from "./lessons/1-misc-device.js";
import { ports } from "./lessons/2-ports.js";
import { interrupts } from "./lessons/3-interrupts.js";
import { bottomHalf } from "./lessons/4-bottom-half.js";
import { plugAndPlay } from "./lessons/5-plug-and-play.js";
import { deferredProbe } from "./lessons/6-deferred-probe.js";
import { dma } from "./lessons/7-dma.js";
import { unplugAndSuspend } from "./lessons/8-unplug-suspend.js";

export const course: readonly CheckedLesson[] = [
  miscDevice,
  ports,
  interrupts,
  bottomHalf,
  plugAndPlay,
  deferredProbe,
  dma,
  unplugAndSuspend,
];

/** The lessons in the order of the course, as plain data. */
export const lessons: readonly Lesson[] = course.map(({ goals, ...lesson }) => lesson);
