/**
 * Decoders and encoders on native frames and packets, and what is known of each codec. Not
 * exported.
 */
package io.kinema.internal.codec;
