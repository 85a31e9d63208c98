/** The cells to train on: {@link dev.weft.train.data.CellTable} keeps them, and gives each run a {@link dev.weft.train.data.TrainingSet}. */
@NullMarked
package dev.weft.train.data;

import org.jspecify.annotations.NullMarked;
