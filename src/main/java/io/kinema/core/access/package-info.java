/** What other packages need of the values, and users do not. */
package io.kinema.core.access;
