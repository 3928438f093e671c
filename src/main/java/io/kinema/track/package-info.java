/**
 * One stream at a time: exact frames, samples and cues out of a file, and images and samples into
 * one.
 */
@NullMarked
package io.kinema.track;

import org.jspecify.annotations.NullMarked;
