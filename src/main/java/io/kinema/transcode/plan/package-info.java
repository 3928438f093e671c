/**
 * A job as the engine sees it: its sources, and what is done to each stream of each output. Times
 * are microseconds.
 */
package io.kinema.transcode.plan;
