/** What passes between the threads of a job, and the bounded queues that carry it. */
package io.kinema.transcode.flow;
