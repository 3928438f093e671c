/**
 * The description of a job that the engine runs, whether it was typed or written as a command line.
 * Not exported.
 */
@NullMarked
package io.kinema.transcode.plan;

import org.jspecify.annotations.NullMarked;
