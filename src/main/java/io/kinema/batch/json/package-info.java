/** The JSON that batch reports are written in and resumed from. */
package io.kinema.batch.json;
