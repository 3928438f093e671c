/** Text that people wrote: subtitle files, presets and stream specifiers. Not exported. */
@NullMarked
package io.kinema.internal.text;

import org.jspecify.annotations.NullMarked;
