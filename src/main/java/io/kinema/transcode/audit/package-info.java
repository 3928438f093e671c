/** Compares what an output is meant to hold with what it will hold, or does. */
package io.kinema.transcode.audit;
