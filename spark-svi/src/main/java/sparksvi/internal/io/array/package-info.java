/** Matrices in binary arrays: AnnData, 10x and BIOM in HDF5, and SciPy and NumPy files. */
@NullMarked
package sparksvi.internal.io.array;

import org.jspecify.annotations.NullMarked;
