import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  confirmSubject: "Confirma tu nueva dirección de correo",
  confirmBody: "Alguien pidió trasladar su cuenta a esta dirección.",
  confirmThisAddress: "Confirmar esta dirección",
  confirmFootnote: "{lasts} Si no fuiste tú, no lo uses.",
  movingSubject: "Tu dirección de correo va a cambiar",
  movingBody:
    "Tu cuenta pasará a otra dirección cuando se confirme. En los ajustes de tu cuenta puedes ver cuál.",
  movingAdvice: "Si no fuiste tú, recupera tu cuenta ahora para impedirlo.",
  recoverYourAccount: "Recupera tu cuenta",
  movedSubject: "Tu dirección de correo ha cambiado",
  movedBody: "Tu cuenta usa ahora otra dirección y ya no puedes entrar con esta.",
  contactUs: "Si no fuiste tú, contacta con nosotros cuanto antes.",
  undoneSubject: "Se deshicieron los cambios en tu cuenta",
  undoneBody: "Tu cuenta tiene una contraseña nueva y se cerraron todas las sesiones.",
  undoneAdvice:
    "Tu nombre, tu foto y tus demás datos no se han restaurado, y lo que se eliminó o sustituyó no se ha recuperado. Revisa tu perfil, tus ajustes de seguridad y quién tiene acceso a lo que compartes.",
  checkSecuritySettings: "Revisa tus ajustes de seguridad",
  takenBackSubject: "Tu cuenta ya no usa esta dirección",
  takenBackBody:
    "Alguien que lee su dirección anterior deshizo el traslado y puso una contraseña nueva.",
  deletionSubject: "Tu cuenta se va a eliminar",
  deletionBody:
    "Se cerraron todas tus sesiones. Dentro de {duration}, tu cuenta y sus datos se borrarán para siempre.",
  logInToKeepIt: "Inicia sesión para conservarla",
  youHaveAPassword: "Ya tienes contraseña. Para cambiarla, indica la actual.",
  passwordAdded: "Se añadió una contraseña.",
  noPassword: "Esa contraseña no existe.",
  passwordRemoved: "Se quitó tu contraseña y se cerró cualquier sesión en otros dispositivos.",
  languageNotOffered: "Ese idioma no está disponible.",
  "activity:account.changes-undone": "Cuenta recuperada con «No fui yo»",
  "activity:account.deletion-requested": "Eliminación de la cuenta solicitada",
  "activity:account.deletion-cancelled": "Eliminación de la cuenta cancelada",
  "activity:email.change-requested": "Cambio de correo solicitado",
  "activity:email.change-cancelled": "Cambio de correo cancelado",
  "activity:email.changed": "Correo cambiado",
  "activity:password.changed": "Contraseña cambiada",
  "activity:password.added": "Contraseña añadida",
  "activity:password.removed": "Contraseña eliminada",
  undoneEarlier:
    "Los enlaces de nuestros correos anteriores ya no funcionan. Si algún cambio anterior tampoco fue tuyo, este enlace deshace todo lo que cubrían.",
  undoEarlierChanges: "Deshacer también los cambios anteriores",
  keptSubject: "Tu cuenta no se eliminará",
  keptBody: "Alguien inició sesión y canceló la eliminación de tu cuenta.",
  keptAdvice: "Si no fuiste tú, recupera tu cuenta y vuelve a eliminarla.",
  undoNeedsSecondFactor:
    "Esto cambia el correo de una cuenta que pide un código al iniciar sesión. Escribe un código para continuar. Si no lo activaste tú, usa el enlace del correo anterior que avisaba de ello.",
  movedHereSubject: "Tu cuenta ya usa esta dirección de correo",
  movedHereBody:
    "Enviamos a tu dirección anterior un enlace que deshace el traslado. Durante {duration}, quien lea ese buzón puede usarlo para quedarse con tu cuenta. Para anular el enlace ya, ábrelo y elige «Fui yo».",
  movedHereAdvice:
    "Elimina también los métodos de acceso ligados a la dirección anterior, como una cuenta de trabajo en un proveedor.",
  "activity:account.change-confirmed": "Enlace para deshacer anulado con «Fui yo»",
  ifMovedUndo: "Si ya ha cambiado, usa el enlace del correo que lo avisa.",
  ifMovedContactUs: "Si ya ha cambiado, contacta con nosotros cuanto antes.",
  pendingChangeTo: "El cambio de correo pendiente a {email}",
  "credential:email.change-requested": "Un cambio de correo pendiente",
  alreadyYourEmail: "Esa ya es tu dirección de correo.",
  lossesHidden: "Quizá otras sesiones y accesos, que este inicio de sesión no puede ver",
  erasedWithIt: "Con ella se borrará:",
  moreErased: { one: "Y {count} más", other: "Y {count} más" },
  endedWithDeletion: "Esto ya se ha perdido, y no vuelve aunque conserves la cuenta:",
} satisfies Translation<typeof m>;
