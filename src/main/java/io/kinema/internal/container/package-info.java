/**
 * What demuxers and muxers offer to the rest of Kinema beyond their public facades. Not exported.
 */
@NullMarked
package io.kinema.internal.container;

import org.jspecify.annotations.NullMarked;
