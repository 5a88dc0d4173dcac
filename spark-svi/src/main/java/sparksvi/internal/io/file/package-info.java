/** What the formats share below the level of rows: files, their lines, cells and numbers. */
@NullMarked
package sparksvi.internal.io.file;

import org.jspecify.annotations.NullMarked;
