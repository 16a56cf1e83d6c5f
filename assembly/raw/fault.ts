/** Why a frame cannot be read. Its caller has the words, in the same order. */
export const enum Fault {
  None,
  NotLzrw3,
  StoredLength,
  BlockCutShort,
  BlockTooLong,
  BlockTooShort,
  LongStepForm,
  LongStepOutside,
  ImpossiblePoints,
  MassesLacking,
  WrongSum,
}
