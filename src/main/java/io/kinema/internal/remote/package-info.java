/** Watches the connections that FFmpeg opens, and reads files on HTTP servers. Not exported. */
@NullMarked
package io.kinema.internal.remote;

import org.jspecify.annotations.NullMarked;
