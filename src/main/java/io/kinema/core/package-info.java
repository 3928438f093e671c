/** Plain values and the exceptions. Nothing here touches native code. */
@NullMarked
package io.kinema.core;

import org.jspecify.annotations.NullMarked;
