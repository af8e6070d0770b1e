import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  otherPasswordChanged:
    "La contraseña de {email} ha cambiado. Sigues con la sesión de {otherEmail} hasta que entres aquí.",
  sentNewLink: "Te hemos enviado otro enlace.",
  checkYourInbox: "Revisa tu correo",
  openLinkToGoOn: "Para continuar, abre el enlace que enviamos a {email}.",
  undoCancelsDeletion: "Se cancela la eliminación de tu cuenta.",
  resendEmail: "Reenviar correo",
  emailAddressChanged: "Tu dirección de correo ha cambiado.",
  getNewLink: "Pedir otro enlace",
  confirmNewAddress: "Confirma tu nueva dirección",
  accountIsYoursElsewhere:
    "La cuenta ya es tuya. Quien se registró ha perdido su sesión y ya no puede entrar. Puedes poner una contraseña en Ajustes, Seguridad.",
  forgotCurrentPassword: "¿Olvidaste tu contraseña?",
  answerWasUsed: "Ese paso ya se completó o ha caducado. Tienes la sesión iniciada como {email}.",
  replacesLogin:
    "Tienes la sesión iniciada como {email}. Si entras en otra cuenta, esa sesión se cierra aquí.",
  loginExpired: "Ese inicio de sesión caducó antes del segundo paso. Vuelve a entrar.",
  loggedOut: "Has cerrado la sesión.",
  logInAgainTitle: "Confirma que eres tú",
  keepThePassword: "¿La creaste tú? Entra antes con su contraseña para conservarlo todo.",
  cancel: "Cancelar",
  goBack: "Volver",
  someoneAskedToMove: "Alguien pidió trasladar su cuenta a {email}.",
  logInWithOldAddress:
    "Si fuiste tú, entra con tu dirección anterior para terminar. Si no, cierra esta página: no cambiará nada.",
  logInToConfirm: "Inicia sesión para confirmar",
  fromNowOn: "A partir de ahora entrarás como {email}.",
  useThisAddress: "Usar esta dirección",
  cookiesAreNeeded: "Hacen falta cookies",
  cookieNotKept: "Tu navegador no guardó la cookie que inicia tu sesión.",
  allowCookies: "Permite las cookies de este sitio y vuelve a iniciar sesión.",
  tryAgain: "Volver a intentarlo",
  resetLinkSent: "Si esa dirección tiene una cuenta, hay un enlace en camino. Revisa tu correo.",
  resetYourPassword: "Restablece tu contraseña",
  resetInstead: "Restablece tu contraseña",
  resetExplained: "Te enviaremos un enlace para elegir una nueva.",
  sendResetLink: "Enviar enlace de restablecimiento",
  backToLogin: "Volver al inicio de sesión",
  logIn: "Iniciar sesión",
  newPassword: "Contraseña nueva",
  accountReady: "Tu cuenta está lista.",
  createYourAccount: "Crea tu cuenta",
  nameOptional: "Nombre (opcional)",
  createAccount: "Crear cuenta",
  alreadyHaveAccount: "¿Ya tienes una cuenta?",
  passwordChanged: "Tu contraseña ha cambiado. Inicia sesión con la nueva.",
  chooseNewPassword: "Elige una contraseña nueva",
  resetIsFor: "Para {email}. Se cerrarán todas tus sesiones.",
  resetPassword: "Restablecer contraseña",
  welcomeBack: "Nos alegra que vuelvas. Tu cuenta no se eliminará.",
  accountBeingDeleted: "Tu cuenta está pendiente de eliminación",
  keepMyAccount: "Conservar mi cuenta",
  changesUndone:
    "Tu cuenta está recuperada. Inicia sesión con tu contraseña nueva y revisa tu nombre y tu foto, que no se han restaurado.",
  deadUndoAdvice:
    "Si después se restableció la contraseña o se deshizo un cambio, el enlace del correo más reciente sobre eso deshace los mismos cambios. Si no, restablece la contraseña ahora. Si sigues sin poder entrar, contáctanos.",
  takeAccountBack: "Recupera tu cuenta",
  willLogInAs: "Entrarás como {email}.",
  undoSetPassword: "Deshacer y guardar contraseña",
  accountIsYours:
    "La cuenta ya es tuya. Quien se registró ha perdido su sesión y ya no puede entrar. Puedes poner aquí una contraseña.",
  emailAddressVerified: "Tu dirección de correo está verificada.",
  addressVerified: "Tu dirección está verificada",
  loggedInAs: "Tienes la sesión iniciada como {email}.",
  continue: "Continuar",
  resetShutsThemOut:
    "Si no te registraste tú, restablecer la contraseña deja fuera a quien lo hizo.",
  resetThePassword: "Restablecer la contraseña",
  verifyEmailAddress: "Verifica tu dirección de correo",
  confirmSignUp: "Confirma que te registraste como {email}.",
  verifyEmail: "Verificar correo",
  logInToVerify: "Inicia sesión para verificar",
  useYourPassword:
    "Usa la contraseña que elegiste. Cualquier otra forma de entrar también verifica, pero elimina esa contraseña.",
  wasItSomeoneElse: "¿Fue otra persona?",
  takeAccountOver:
    "Quédate con la cuenta. Esa persona pierde su sesión y cualquier contraseña u otro acceso que tuviera. Los datos se conservan.",
  iDidNotSignUp: "Yo no me registré",
  erasedOn: "Se borrará el {time}.",
  addressNowVerified:
    "Tu dirección ya está verificada. Se eliminó cualquier contraseña u otro acceso que tuviera la cuenta, por si la creó un desconocido. Puedes poner una contraseña en Ajustes, Seguridad.",
  whatToKeep: "¿Qué quieres conservar?",
  addedOn: "Se añadió: {time}",
  undoExplained:
    "Esto pone una contraseña nueva, cierra todas las sesiones y quita cualquier acceso añadido con el cambio de ese correo o después, aunque lo añadieras tú. No restaura tu nombre, tu foto ni otros datos, ni recupera lo eliminado.",
  undoRemoves: "Esto eliminará:",
  undoRemovesSecondFactor:
    "Esto desactivará la verificación en dos pasos. Si la activaste tú, vuelve a activarla después de iniciar sesión.",
  keepExplained: "Lo que no esté marcado se elimina. Conserva solo lo que reconozcas.",
  wasItYou: "¿Fuiste tú?",
  endLinkExplained:
    "Entonces anula este enlace, para que no pueda usarlo nadie más que lea este buzón. Tu cuenta se queda como está.",
  thisWasMe: "Fui yo",
  linkEnded: "Gracias. El cambio se mantiene y ese enlace ya no puede deshacerlo.",
  oldInboxCanUndo:
    "Durante {duration}, quien lea tu buzón anterior puede deshacer esto y quedarse con tu cuenta. Para impedirlo, abre el enlace que enviamos allí y elige «Fui yo».",
  isThisYourAccount: "¿Creaste tú esta cuenta?",
  unsettledExplained:
    "{email} se verificó en un dispositivo sin sesión iniciada, así que puede que otra persona creara esta cuenta.",
  logInToKeep: "Iniciar sesión para conservarla",
  useItsPassword:
    "Usa su contraseña, u otro método de acceso que añadieras. Todo se queda como está, y solo lo preguntamos una vez.",
  yesItIsMine: "Sí, es mía",
  accountSettled: "Gracias. Tu cuenta se queda como está.",
  takeUnsettledOver:
    "Reclama la cuenta. Se elimina cualquier contraseña, otro método de acceso, segundo factor o clave que tenga, se cierran todas las sesiones y la cuenta pierde el acceso a todo lo que comparta con otras personas.",
  forgotItsPassword: "He olvidado la contraseña",
} satisfies Translation<typeof m>;
