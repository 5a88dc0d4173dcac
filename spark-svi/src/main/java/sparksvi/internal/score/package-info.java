/** A fitted model at work on a frame: its columns in and out, and the jobs that score it. */
@NullMarked
package sparksvi.internal.score;

import org.jspecify.annotations.NullMarked;
