/** Watches the connections that FFmpeg opens, and reads files on HTTP servers. Not exported. */
package io.kinema.internal.remote;
