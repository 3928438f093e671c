/** What other packages need of these jobs, and users do not. */
package io.kinema.thumbnail.access;
