/**
 * What demuxers and muxers offer to the rest of Kinema beyond their public facades. Not exported.
 */
package io.kinema.internal.container;
