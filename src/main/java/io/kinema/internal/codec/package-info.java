/**
 * Decoders and encoders on native frames and packets, and what is known of each codec. Not
 * exported.
 */
@NullMarked
package io.kinema.internal.codec;

import org.jspecify.annotations.NullMarked;
