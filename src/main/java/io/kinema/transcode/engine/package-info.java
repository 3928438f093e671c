/** The one engine: a thread for each stage, joined by bounded queues. Not exported. */
package io.kinema.transcode.engine;
