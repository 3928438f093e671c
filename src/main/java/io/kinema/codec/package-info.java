/** Decoders, encoders and bitstream filters, and what this build's codecs can do. */
@NullMarked
package io.kinema.codec;

import org.jspecify.annotations.NullMarked;
