/** Reads and changes the packets of H.264, HEVC and AV1, so that streams can be joined. */
package io.kinema.transcode.bitstream;
