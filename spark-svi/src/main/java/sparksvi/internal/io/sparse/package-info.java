/** The formats that list entries: LIBSVM, LDA-C, UCI, Matrix Market and 10x. */
@NullMarked
package sparksvi.internal.io.sparse;

import org.jspecify.annotations.NullMarked;
