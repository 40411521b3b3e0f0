import type { CheckedLesson, Lesson } from "./lesson.js";
import { miscDevice } from "./lessons/1-misc-device.js";
import { ports } from "./lessons/2-ports.js";
import { interrupts } from "./lessons/3-interrupts.js";

export const course: readonly CheckedLesson[] = [miscDevice, ports, interrupts];

/** The lessons in the order of the course, as plain data. */
export const lessons: readonly Lesson[] = course.map(({ goals, ...lesson }) => lesson);
