/**
 * The settings of a typed job, and the planners that decide from them what happens to each stream.
 */
package io.kinema.transcode.planner;
