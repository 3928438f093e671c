/** Video that is put together from parts: pieces that are encoded at once, and smart cuts. */
@NullMarked
package io.kinema.transcode.splice;

import org.jspecify.annotations.NullMarked;
