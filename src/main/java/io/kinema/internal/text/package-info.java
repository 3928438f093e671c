/** Text that people wrote: subtitle files, presets and stream specifiers. Not exported. */
package io.kinema.internal.text;
