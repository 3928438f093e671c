/** Where media comes from and goes to: files, URLs, bytes, streams and channels. */
@NullMarked
package io.kinema.io;

import org.jspecify.annotations.NullMarked;
