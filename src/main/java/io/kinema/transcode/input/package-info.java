/** A job's sources, read on its clock across seeks, loops and reconnections. */
package io.kinema.transcode.input;
