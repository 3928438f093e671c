/** The facts about this build of FFmpeg that only its listings need. */
package io.kinema.internal.listing;
