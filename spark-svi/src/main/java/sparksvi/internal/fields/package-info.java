/** A frame's columns as the fields of a model of the language, in a fit and in its predictions. */
@NullMarked
package sparksvi.internal.fields;

import org.jspecify.annotations.NullMarked;
