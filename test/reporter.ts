/** Prints what tests annotate, such as the number of fault points, which the default one hides. */
export default class AnnotationReporter {
  onTestCaseAnnotate(_test, { message }) {
    console.log(`   ${message}`);
  }
}
