/** Pictures made from media: thumbnails, contact sheets, storyboards, previews and waveforms. */
@NullMarked
package io.kinema.thumbnail;

import org.jspecify.annotations.NullMarked;
