/** IDX, PNG and JPEG images. */
@NullMarked
package sparksvi.internal.io.image;

import org.jspecify.annotations.NullMarked;
