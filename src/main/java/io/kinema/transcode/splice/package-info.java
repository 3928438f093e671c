/** Video that is put together from parts: pieces that are encoded at once, and smart cuts. */
package io.kinema.transcode.splice;
