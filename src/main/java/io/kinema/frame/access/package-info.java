/** The native side of frames and packets. Not exported. */
package io.kinema.frame.access;
