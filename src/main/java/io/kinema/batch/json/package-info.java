/** The JSON that batch reports are written in and resumed from. */
@NullMarked
package io.kinema.batch.json;

import org.jspecify.annotations.NullMarked;
