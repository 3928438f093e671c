/** Bytes in and out: Java's files and streams under FFmpeg's I/O, with timeouts. Not exported. */
package io.kinema.internal.io;
