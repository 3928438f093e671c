/** What passes between the threads of a job, and the bounded queues that carry it. */
@NullMarked
package io.kinema.transcode.flow;

import org.jspecify.annotations.NullMarked;
